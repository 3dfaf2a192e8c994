"""Tables of waits, as a client prints them or a live server returns them."""
