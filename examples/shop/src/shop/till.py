"""Turns a cart into money. `import shop.till` crashes, but only if nothing has imported `shop.cart` before."""

from shop import cart, orders
from shop.payments import charge


def total(lines):
    return sum(product.price * count for product, count in lines[: cart.MAX_LINES])


def sell(customer, basket):
    charge(customer.card, total(basket.lines))
    return orders.place(customer, basket)
