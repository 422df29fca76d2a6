"""Results that were computed elsewhere: reading their table, checking them and storing them."""

from acga.importing.instances import SuiteChoice
from acga.importing.rows import Imported, import_results

__all__ = ["Imported", "SuiteChoice", "import_results"]
