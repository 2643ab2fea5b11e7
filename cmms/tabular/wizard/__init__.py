"""An import in the browser or through the API: upload, set up, check, import, undo."""
