"""Learning a site's words, word model and counts from its query log and its terms."""
