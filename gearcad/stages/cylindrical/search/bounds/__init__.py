"""What can be said of rows before their shifts and tips are worked out. It spares estimating most of them."""
