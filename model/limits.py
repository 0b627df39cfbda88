"""Limits on input, each far above any real filing. Past one, the input is refused."""

MAX_FILE_BYTES = 500 * 2**20
MAX_TEXT_BYTES = 50 * 2**20
MAX_UNPACKED_BYTES = 1024 * 2**20
MAX_PAGES = 5_000
MAX_CELLS = 1_000_000
MAX_COLUMNS = 500
MAX_FORMULA_LENGTH = 1_000
MAX_FORMULA_DEPTH = 100
MAX_DIGITS = 30
