"""Each item in short, with its clause. The clause itself is what counts."""

from bsfield.model.checklist import Item, Section
from bsfield.rules.rule_set import RuleSet

_SHORT = {
    Item.SATELLITE: "使用 {low_mhz}–{high_mhz} MHz 者，先在「電臺監理資訊系統」評估，再附上：\n"
    "(1) 協調區外：位於區外之證明。\n"
    "(2) 協調區內：位於區內之證明，加上衛星地面接收站所有人之同意書或無干擾說明。",
    Item.ADDRESS: "臺址、天線地址與登錄資料（或執照）一致；已領執照者，影本或電子認證放在明顯處。",
    Item.EQUIPMENT: "現場射頻設備的廠牌、型號、單體數量與登錄資料（或執照）一致。",
    Item.APPROVAL: "射頻設備已通過審定，並貼有型號一致的合格標籤。",
    Item.AVIATION: "天線結構離地逾 {height_m} 公尺者，設有航空色標及標識燈具。",
    Item.CLEARANCE: "室外天線正前方 {distance_m} 公尺內，沒有比天線高的合法建築物。",
    Item.PLACEMENT: "涵蓋室外且輸入功率逾 {power_w} 瓦特的天線，未裝在室內。",
    Item.EARTHING: "通信用單一接地與避雷接地分開，電阻小於 {resistance_ohm} Ω（掛鉤或三點法）。",
    Item.LIGHTNING: "室外天線自備避雷設施，或位於建築物制高點避雷針的 {angle_deg}° 保護角內。",
    Item.BACKUP: "備用電源已裝妥（室內臺得免）。語音用容量至少：偏遠地區建築物上 "
    "{remote_rooftop_h} 小時、空地型鐵塔 {ground_tower_h} 小時、防救災 {disaster_relief_h} 小時；"
    "有技師鑑定或經同意的例外從其規定，證明文件須備查。",
    Item.WIND: "空地型鐵塔可耐 {force} 級以上的風，技師鑑定證明須備查。",
}

_SECTIONS = {
    Section.SATELLITE: (
        "干擾鄰頻衛星防護評估",
        "使用 {low_mhz}–{high_mhz} MHz 者已完成評估，文件齊備。（{clause}）",
    ),
    Section.GENERAL: (
        "一般審驗",
        "第 (2/4) 頁之十項：地址、設備、審定標籤、航空標識、天線前方淨空、天線位置、接地、避雷、"
        "備用電源、耐風。（§5.1）",
    ),
    Section.RF: (
        "射頻審驗",
        "(1)必測項目：最大有效等向輻射功率(EIRP)、電波功率密度。\n"
        "(2)選測項目：帶外輻射發射限制、操作頻帶之不必要發射、混附發射區域之不必要發射。（§5.2）",
    ),
}


def item_text(rules: RuleSet, item: Item) -> str:
    return f"{_SHORT[item].format_map(rules.checklist[item])}（{rules.checklist[item]['clause']}）"


def section_texts(rules: RuleSet, section: Section) -> tuple[str, str]:
    name, text = _SECTIONS[section]
    return name, text.format_map(rules.checklist[Item.SATELLITE])
