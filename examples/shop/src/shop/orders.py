"""What has been sold."""

from shop import cart, customers, stock


class Order:
    def __init__(self, customer, lines):
        self.customer = customer
        self.lines = lines

    def repeat(self):
        basket = cart.Cart()
        basket.lines = list(self.lines)
        return basket


def place(customer, basket):
    stock.reserve(basket.lines)
    order = Order(customer, basket.lines)
    customers.remember(customer, order)
    return order
