class PaymentError(Exception):
    """The money did not arrive."""
