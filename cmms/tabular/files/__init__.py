"""The file formats, each from its bytes to rows of cells. `cmms.tabular.reading` chooses among them."""
