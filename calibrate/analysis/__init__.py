"""What a posterior says: predictions, what the data tell, how well they fit, and what to test next."""
