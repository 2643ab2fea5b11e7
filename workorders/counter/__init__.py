"""The storekeeper's counter: requests to issue, deliveries due and parts to reorder."""
