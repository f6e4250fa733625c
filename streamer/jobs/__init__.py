"""Long work: batches of files, worker processes, and their results and notices."""
