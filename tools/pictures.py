"""How alike two screens are."""

from PIL import Image, ImageChops


def differing(one: Image.Image, other: Image.Image) -> Image.Image:
    return ImageChops.difference(one, other).convert("L").point([0] + [255] * 255)


def edges_of(image: Image.Image) -> Image.Image:
    return differing(image, ImageChops.offset(image, 1, 1))


def shared_edges(one: Image.Image, other: Image.Image, wrong: Image.Image | None = None) -> float:
    """The share of the edges in either picture that both have, so that plain areas do not count.
    None of the `wrong` pixels is shared."""
    both = ImageChops.darker(one, other)
    shared: int = (both if wrong is None else ImageChops.subtract(both, wrong)).histogram()[255]
    either: int = ImageChops.lighter(one, other).histogram()[255]
    return shared / either if either else 0


def likeness_of(ours: Image.Image, theirs: Image.Image) -> float:
    return shared_edges(edges_of(ours), edges_of(theirs))
