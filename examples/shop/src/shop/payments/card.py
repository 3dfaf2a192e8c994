"""Card payments."""

from shop.payments import PaymentError


class CardDeclined(PaymentError):
    """The bank said no."""


def charge(card, amount):
    if not card:
        raise CardDeclined(amount)
