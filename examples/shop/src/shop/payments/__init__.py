"""Taking money. Swapping these two imports would make the package crash."""

from shop.payments.errors import PaymentError
from shop.payments.card import charge

__all__ = ["PaymentError", "charge"]
