"""How characters sound and look, how alike two of them are, and each one's neighbours."""
