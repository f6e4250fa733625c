"""Arrays in, arrays out: no devices and no threads."""
