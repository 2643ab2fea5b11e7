"""How large a table may be. Each limit lies well above real files, and is checked before the work it bounds."""

from django.utils.translation import gettext as _

from cmms.core.errors import RuleBroken

MEGABYTE = 2**20
MAX_BYTES = 100 * MEGABYTE
MAX_UNPACKED_BYTES = 500 * MEGABYTE
MAX_ROWS = 500_000
MAX_COLUMNS = 500
MAX_CELLS = 20_000_000


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise RuleBroken(_("The file is larger than %d MB. Split it.") % (MAX_BYTES // MEGABYTE))


def check_unpacked_bytes(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise RuleBroken(_("The workbook unpacks to more than %d MB. Split it.") % (MAX_UNPACKED_BYTES // MEGABYTE))


def check_shape(rows: int, columns: int) -> None:
    if rows > MAX_ROWS:
        raise RuleBroken(_("The table has more than %d rows. Split it.") % MAX_ROWS)
    if columns > MAX_COLUMNS:
        raise RuleBroken(_("The table has more than %d columns. Remove those that are not needed.") % MAX_COLUMNS)
    check_cells(rows * columns)


def check_cells(count: int) -> None:
    if count > MAX_CELLS:
        raise RuleBroken(_("The table has more than %d cells. Split it.") % MAX_CELLS)
