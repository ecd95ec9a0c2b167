"""The regulation's own sentences on the forms, which the office supplies."""

from dataclasses import dataclass
from enum import StrEnum

from bsfield.i18n import N_, Message, msg
from bsfield.model.checklist import Item


class Passage(StrEnum):
    """In the forms' order. An item's text has the item's name."""

    SATELLITE = "satellite"
    SATELLITE_OUTSIDE = "satellite_outside"
    SATELLITE_INSIDE = "satellite_inside"
    DECLARATION = "declaration"
    ADDRESS = "address"
    EQUIPMENT = "equipment"
    APPROVAL = "approval"
    AVIATION = "aviation"
    CLEARANCE = "clearance"
    CLEARANCE_INDOOR = "clearance_indoor"
    PLACEMENT = "placement"
    EARTHING = "earthing"
    EARTHING_CERTIFIED = "earthing_certified"
    LIGHTNING = "lightning"
    BACKUP = "backup"
    BACKUP_INDOOR = "backup_indoor"
    WIND = "wind"
    GENERAL_DECLARATION = "general_declaration"
    EIRP_REMARK = "eirp_remark"
    DENSITY_REMARK = "density_remark"
    EMISSIONS_LIMIT = "emissions_limit"
    RESULT_SATELLITE = "result_satellite"
    RESULT_GENERAL = "result_general"
    RESULT_REMARK = "result_remark"
    RESULT_RF = "result_rf"
    SKETCH = "sketch"

    @property
    def page(self) -> str:
        order = list(Passage)
        firsts = {Passage.SKETCH: "附表三之一", Passage.RESULT_SATELLITE: "(4/4)"}
        firsts |= {Passage.EIRP_REMARK: "(3/4)", Passage.ADDRESS: "(2/4)"}
        pages = (page for first, page in firsts.items() if order.index(self) >= order.index(first))
        return next(pages, "(1/4)")

    @property
    def label(self) -> Message:
        text = Message(_LABELS[self]) if self in _LABELS else Item(self).label
        return msg("{page} {passage}", page=self.page, passage=text)


_LABELS = {
    Passage.SATELLITE_OUTSIDE: N_("Tick box: outside the zone"),
    Passage.SATELLITE_INSIDE: N_("Tick box: inside the zone"),
    Passage.DECLARATION: N_("The company's declaration"),
    Passage.CLEARANCE_INDOOR: N_("Tick box: an indoor station's clearance"),
    Passage.EARTHING_CERTIFIED: N_("Tick box: a certified earth"),
    Passage.BACKUP_INDOOR: N_("Tick box: an indoor station's backup power"),
    Passage.GENERAL_DECLARATION: N_("The company's declaration"),
    Passage.EIRP_REMARK: N_("Remark on EIRP"),
    Passage.DENSITY_REMARK: N_("Remark on power density"),
    Passage.EMISSIONS_LIMIT: N_("Limit of unwanted emissions"),
    Passage.RESULT_SATELLITE: N_("Satellite protection"),
    Passage.RESULT_GENERAL: N_("General inspection"),
    Passage.RESULT_REMARK: N_("Remark on the result"),
    Passage.RESULT_RF: N_("RF inspection"),
    Passage.SKETCH: N_("What the sketch has to show"),
}


@dataclass(frozen=True)
class Wording:
    passages: tuple[tuple[str, str], ...] = ()
    """Each one's name and text."""
    source: str = ""
    """The name of the file that they were read from."""

    def get(self, passage: Passage) -> str | None:
        return dict(self.passages).get(passage)

    @property
    def found(self) -> list[Passage]:
        return [passage for passage in Passage if self.get(passage)]

    @property
    def missing(self) -> list[Passage]:
        return [passage for passage in Passage if not self.get(passage)]
