"""Writing the same sheets in each format of workbook."""

import re
import zipfile
from datetime import date, time
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

import openpyxl
import xlwt
from openpyxl.utils import get_column_letter
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS

ERROR = "#REF!"
NAMESPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "style", "table", "text")
)


class Tall(NamedTuple):
    """A cell that is merged with those below it, which are None."""

    value: object
    rows: int


class Code(NamedTuple):
    """A number that is shown with three digits."""

    value: int


class HiddenRow(list):
    """The cells of a row that is not shown."""


class HiddenColumn(str):
    """The heading of a column that is not shown."""


class HiddenSheet(str):
    """The title of a sheet that is not shown."""


def write(path, sheets):
    """Save `sheets`, the rows by each title, in the format that the ending of `path` names."""
    {"xlsx": _write_xlsx, "xls": _write_xls, "ods": _write_ods}[str(path).rpartition(".")[2]](path, sheets)
    return path


def _cells(rows):
    return [(row, column, cell) for row, own in enumerate(rows) for column, cell in enumerate(own) if cell is not None]


def _write_xlsx(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if isinstance(title, HiddenSheet) else "visible"
        for row, column, cell in _cells(rows):
            if isinstance(rows[row], HiddenRow):
                sheet.row_dimensions[row + 1].hidden = True
            if isinstance(cell, HiddenColumn):
                sheet.column_dimensions[get_column_letter(column + 1)].hidden = True
                cell = str(cell)
            written = sheet.cell(row + 1, column + 1, cell.value if isinstance(cell, Tall | Code) else cell)
            if isinstance(cell, Code):
                written.number_format = "000"
            if isinstance(cell, Tall):
                sheet.merged_cells.add(f"{written.coordinate}:{written.column_letter}{row + cell.rows}")
    book.save(path)


def _write_xls(path, sheets):
    book = xlwt.Workbook()
    styles = {kind: xlwt.easyxf(num_format_str=form) for kind, form in {date: "D-MMM-YY", time: "h:mm"}.items()}
    for title, rows in sheets.items():
        sheet = book.add_sheet(title)
        sheet.visibility = int(isinstance(title, HiddenSheet))
        for row, column, cell in _cells(rows):
            sheet.row(row).hidden = isinstance(rows[row], HiddenRow)
            sheet.col(column).hidden |= isinstance(cell, HiddenColumn)
            if isinstance(cell, Tall):
                sheet.write_merge(row, row + cell.rows - 1, column, column, cell.value)
            elif isinstance(cell, Code):
                sheet.write(row, column, cell.value, xlwt.easyxf(num_format_str="000"))
            elif cell == ERROR:
                sheet.row(row).set_cell_error(column, ERROR)
            else:
                sheet.write(row, column, cell, styles.get(type(cell), xlwt.Style.default_style))
    book.save(str(path))


def ods_cell(cell, attributes=""):
    if cell is None:
        return f"<table:table-cell {attributes}/>"
    if isinstance(cell, Tall):
        return ods_cell(cell.value, f'table:number-rows-spanned="{cell.rows}"')
    shown = escape(str(cell))
    if isinstance(cell, Code):
        value, shown = f'"float" office:value="{cell.value}"', f"{cell.value:03}"
    elif isinstance(cell, int | float):
        value = f'"float" office:value="{cell}"'
    elif isinstance(cell, date):
        value = f'"date" office:date-value="{cell.isoformat()}"'
    elif isinstance(cell, time):
        value = f'"time" office:time-value="PT{cell:%HH%MM%SS}"'
    elif cell == ERROR:
        value = '"string" office:string-value="" table:formula="of:=#REF!"'
    else:
        value = '"string"'
    return f"<table:table-cell {attributes} office:value-type={value}><text:p>{shown}</text:p></table:table-cell>"


def _visibility(is_hidden):
    return 'table:visibility="collapse"' if is_hidden else ""


def ods_row(cells, repeats=1, is_hidden=False):
    """As LibreOffice does, it fills the row with empty cells."""
    rest = ods_cell(None, 'table:number-columns-repeated="16000"')
    attributes = f'table:number-rows-repeated="{repeats}" {_visibility(is_hidden)}'
    return f"<table:table-row {attributes}>{''.join(cells)}{rest}</table:table-row>"


def write_ods_rows(path, sheets):
    """Save `sheets`, the XML of the rows by each title."""
    tables = [
        f'<table:table table:name={quoteattr(title)} table:style-name="{type(title).__name__}">{rows}</table:table>'
        for title, rows in sheets.items()
    ]
    hiding = '<style:style style:name="HiddenSheet"><style:table-properties table:display="false"/></style:style>'
    body = f"<office:automatic-styles>{hiding}</office:automatic-styles>"
    body += f"<office:body><office:spreadsheet>{''.join(tables)}</office:spreadsheet></office:body>"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("content.xml", f"<office:document-content {NAMESPACES}>{body}</office:document-content>")
    return path


def _write_ods(path, sheets):
    def xml(rows):
        first = rows[0] if rows else []
        columns = [f"<table:table-column {_visibility(isinstance(cell, HiddenColumn))}/>" for cell in first]
        own = [ods_row(map(ods_cell, row), is_hidden=isinstance(row, HiddenRow)) for row in rows]
        return "".join([*columns, *own, ods_row([], repeats=1_000_000)])

    write_ods_rows(path, {title: xml(rows) for title, rows in sheets.items()})


def _parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def _save_parts(path, parts):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return path


def edit_xml(path, part, old, new):
    """Replace `old` by `new` in one `part` of the workbook at `path`."""
    parts = _parts(path)
    assert old in parts[part]
    _save_parts(path, parts | {part: parts[part].replace(old, new)})


def with_shared_texts(path):
    """Make the .xlsx file at `path` keep its texts in one list, as Excel does."""
    parts, texts = _parts(path), []

    def shared(match):
        texts.append(f"<si>{match[1]}</si>")
        return f't="s"><v>{len(texts) - 1}</v>'

    parts = {name: re.sub('t="inlineStr"><is>(.*?)</is>', shared, text) for name, text in parts.items()}
    counts = f'count="{len(texts)}" uniqueCount="{len(texts)}"'
    parts["xl/sharedStrings.xml"] = f'<sst xmlns="{SHEET_MAIN_NS}" {counts}>{"".join(texts)}</sst>'
    listed = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{SHARED_STRINGS}"/></Types>'
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace("</Types>", listed)
    return _save_parts(path, parts)
