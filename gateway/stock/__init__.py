"""What is on the shelves: the ledger, tags, and the levels that follow from them."""
