"""Reading and writing files: audio, pitch tables, text and tunings."""
