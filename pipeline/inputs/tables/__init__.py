"""Users' tables, as people and test machines save them."""
