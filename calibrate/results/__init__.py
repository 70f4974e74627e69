"""What is stored: the summary, the posterior, what the run meant, the folder, and older formats."""
