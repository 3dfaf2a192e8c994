"""Who buys."""

from __future__ import annotations

from shop import orders


class Customer:
    def __init__(self, name: str, card: str) -> None:
        self.name = name
        self.card = card
        self.history: list[orders.Order] = []


def remember(customer: Customer, order: orders.Order) -> None:
    customer.history.append(order)
