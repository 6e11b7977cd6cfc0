"""Arrays that look at another's memory, such as a table's row, and making them look at a copy."""

from typing import NamedTuple, TypeGuard

import numpy as np

from swaynet._whole_rows import WholeRow


class Window(NamedTuple):
    """Where an array lies in its owner's memory."""

    offset: int
    shape: tuple[int, ...]
    strides: tuple[int, ...]
    dtype: np.dtype

    def onto(self, owner: np.ndarray) -> np.ndarray:
        """NumPy refuses a window that reaches past the owner's memory."""
        return np.ndarray(self.shape, self.dtype, owner, self.offset, self.strides)


def is_array(value: object) -> TypeGuard[np.ndarray]:
    """As opposed to a masked array or the like, which is more than its memory."""
    return type(value) is np.ndarray or type(value) is WholeRow


def owner_of(array: np.ndarray) -> np.ndarray:
    """The array whose memory it looks at. That is itself, unless it is a view that we can keep."""
    owner = array
    while is_array(owner.base):
        owner = owner.base
    is_one_block = owner.flags.c_contiguous or owner.flags.f_contiguous
    return owner if is_one_block and array.size and not array.dtype.hasobject else array


def window_of(array: np.ndarray) -> Window:
    """Where the array lies in the memory of `owner_of(array)`."""
    offset = array.ctypes.data - owner_of(array).ctypes.data
    return Window(offset, array.shape, array.strides, array.dtype)
