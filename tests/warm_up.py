"""Compile the kernels once, so that the test processes do not each do it at the same time."""

from tests.scenes import draw, rectangle

if __name__ == "__main__":
    draw(rectangle()).pick(0, 0)
