"""Words, figures and HTML, from a stored result alone."""
