"""The methods of five papers as named pieces, and each paper's system as a choice of them."""
