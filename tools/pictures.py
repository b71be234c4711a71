"""How alike two screens are."""

from PIL import Image, ImageChops


def differing(one: Image.Image, other: Image.Image) -> Image.Image:
    return ImageChops.difference(one, other).convert("L").point([0] + [255] * 255)


def likeness_of(ours: Image.Image, theirs: Image.Image) -> float:
    """The share of edges in either picture that both have, so that plain areas do not count."""
    edges = [differing(image, ImageChops.offset(image, 1, 1)) for image in (ours, theirs)]
    both = ImageChops.darker(*edges).histogram()[255]
    either = ImageChops.lighter(*edges).histogram()[255]
    return float(both / either) if either else 0
