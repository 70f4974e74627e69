"""Other studies and stored runs, as parts of the study that includes them."""
