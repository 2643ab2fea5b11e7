"""One archive of the database and the attachments, which either database and any later release can load."""
