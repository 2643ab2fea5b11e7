"""A computed table, declared once. The declaration gives it a page, an export and an API route."""

from cmms.tabular.listings.listing import LISTINGS, Cell, Choice, Digest, Listing, Outline, add_listing

__all__ = ["LISTINGS", "Cell", "Choice", "Digest", "Listing", "Outline", "add_listing"]
