"""Where sound comes from. Each source fills a ring from a thread of its own."""
