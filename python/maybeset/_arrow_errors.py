"""The exception for an Arrow stream that failed, which tells only an errno and a message."""

import errno
import re

# Arrow gives these for bad data, and for any error that is not the system's.
_NOT_THE_SYSTEMS = (errno.EINVAL, errno.ENOSYS)


def stream_error(number: int, message: str) -> BaseException:
    # A stream that runs Python's code catches Ctrl-C itself, and passes on only the traceback.
    if re.search(r"(^|Python exception: )KeyboardInterrupt\b", message, re.MULTILINE):
        return KeyboardInterrupt()
    text = f"the Arrow stream failed: {message}"
    if number not in errno.errorcode or number in _NOT_THE_SYSTEMS:
        return ValueError(text)
    plain = MemoryError(text) if number == errno.ENOMEM else OSError(number, text)
    # Programs may count on every failure of a stream being a ValueError, so this is one too.
    members = {"__reduce__": lambda _: (stream_error, (number, message))}
    error: BaseException = type(type(plain).__name__, (type(plain), ValueError), members)(
        *plain.args
    )
    return error
