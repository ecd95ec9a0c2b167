"""A made-up regulation: the real forms' titles and labels around sentences that say nothing."""

from bsfield.model.wording import Passage

SAID = {
    Passage.SATELLITE: "春風吹過3300MHz至3570MHz的田野：\n(1)稻子熟了。\n(2)麻雀來了。",
    Passage.SATELLITE_OUTSIDE: "小屋蓋在協調區以外。",
    Passage.SATELLITE_INSIDE: "小屋蓋在協調區以內。",
    Passage.DECLARATION: "本公司今天沒有說謊。",
    Passage.ADDRESS: "郵差記得每一個地址。",
    Passage.EQUIPMENT: "醬油的廠牌不可以換。",
    Passage.APPROVAL: "果醬瓶上貼著標籤（字很小）。",
    Passage.AVIATION: "航空信須符合重量。",
    Passage.CLEARANCE: "正前方十五公尺有一棵芒果樹。",
    Passage.CLEARANCE_INDOOR: "待在室內的貓不必洗澡。",
    Passage.PLACEMENT: "水管輸入端接著二瓦特的燈泡。",
    Passage.EARTHING: "榕樹的氣根(Aerial Root)接地，約有15Ω。",
    Passage.EARTHING_CERTIFIED: "技師說過的話不必再問。",
    Passage.LIGHTNING: "避雷針歪了四十五度。",
    Passage.BACKUP: "備用電源有三種：\n甲、蠟燭可點二小時。\n"
    "乙、油燈可點四小時。\n丙、月亮亮七十二小時。",
    Passage.BACKUP_INDOOR: "室內的魚不用帶傘。",
    Passage.WIND: "竹子耐風，十五級也不倒。",
    Passage.GENERAL_DECLARATION: "本公司明天也不說謊。",
    Passage.EIRP_REMARK: "請帶EIRP口味的餅乾",
    Passage.DENSITY_REMARK: "請畫一張藏寶圖",
    Passage.EMISSIONS_LIMIT: "唱歌不可以太大聲。",
    Passage.RESULT_SATELLITE: "星星都數過了。",
    Passage.RESULT_GENERAL: "院子都掃過了。",
    Passage.RESULT_REMARK: "好不好由奶奶決定",
    Passage.RESULT_RF: "(1)早上聽鳥叫。\n(2)晚上聽蛙鳴。",
    Passage.SKETCH: "圖上要有：\n1.一口井。\n2.兩隻鵝。",
}
GENERAL = [
    *(Passage.ADDRESS, Passage.EQUIPMENT, Passage.APPROVAL, Passage.AVIATION, Passage.CLEARANCE),
    *(Passage.PLACEMENT, Passage.EARTHING, Passage.LIGHTNING, Passage.BACKUP, Passage.WIND),
]
_OWN, _FOUND, _SEAL = "□符合\n□不符合", "□符合\n□不符合\n□待澄清", "公司章及負責人章："


def _title(page):
    return f"附表三\n公眾電信網路基地臺審驗項目紀錄表及自評報告表 ({page}/4)"


def blocks(said=SAID, order=GENERAL):
    """Paragraphs, and tables as lists of rows."""
    headings = ["審驗項目及內容", "自評", "審驗結果", "備註", "缺點等級"]
    remarks = {
        Passage.APPROVAL: "審定號碼：_____",
        Passage.CLEARANCE: f"□{said[Passage.CLEARANCE_INDOOR]}",
        Passage.EARTHING: f"□{said[Passage.EARTHING_CERTIFIED]}",
        Passage.BACKUP: f"裝妥備用電源：\n□{said[Passage.BACKUP_INDOOR]}\n□空地型鐵塔式基地臺。",
    }
    zones = f"□{said[Passage.SATELLITE_OUTSIDE]}\n□{said[Passage.SATELLITE_INSIDE]}"
    general = [
        [f"{n}. {said.get(item, item)}", _OWN, _FOUND, remarks.get(item, ""), "AB"[n > 3]]
        for n, item in enumerate(order, 1)
    ]
    emissions = f"□混附發射區域之不必要發射\n{said[Passage.EMISSIONS_LIMIT]}"
    return [
        _title(1),
        [headings, [said[Passage.SATELLITE], _OWN, _FOUND, zones, "A"]],
        *(said[Passage.DECLARATION], _SEAL, _title(2)),
        [headings, *general],
        *(said[Passage.GENERAL_DECLARATION], _SEAL, _title(3)),
        [
            headings,
            ["天線增益：___ dBi", _OWN, _FOUND, said[Passage.EIRP_REMARK], "A"],
            ["天線因子(AF)：___", _OWN, _FOUND, said[Passage.DENSITY_REMARK], "A"],
            [emissions, _OWN, _FOUND, "", ""],
        ],
        *(_SEAL, _title(4)),
        [
            headings,
            [f"干擾鄰頻衛星防護評估\n{said[Passage.RESULT_SATELLITE]}", _OWN, _OWN, "", ""],
            [
                f"一般審驗\n{said[Passage.RESULT_GENERAL]}",
                _OWN,
                _OWN,
                said[Passage.RESULT_REMARK],
                "",
            ],
            [f"射頻審驗\n{said[Passage.RESULT_RF]}", _OWN, _OWN, "", ""],
        ],
        *(_SEAL, "附表三之一\n公眾電信網路基地臺電波功率密度測試位置示意圖\n申請人：___"),
        *("基地臺地址：___", said[Passage.SKETCH], "測試位置上視圖："),
    ]


def write_text(path, said=SAID, order=GENERAL, encoding="utf-8"):
    parts = (
        block if isinstance(block, str) else "\n".join("\t".join(row) for row in block)
        for block in blocks(said, order)
    )
    path.write_text("\n\n".join(parts), encoding=encoding)
    return path
