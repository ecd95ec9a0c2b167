"""One made-up sweep in each trace format: −60.5, −40.25 and −55.75 at 900, 901 and 902 MHz."""

TRACES = {
    "fsh": """Name,Sweep,
Date,3 / 4 / 2026,
Instrument,FSH4 - 123456/004,
Instrument Mode,Spectrum,
Center Frequency,901000000,Hz
Frequency Offset,0,Hz
Span,2000000,Hz
Ref Offset,0.0,dB
RF Input,50 Ohm,
RBW,300000,Hz
Trace Mode,Max Hold,
Trace Detector,RMS,
Primary Transducer,- - -,

Freq. [Hz],Magnitude [dBm],
900000000,-60.5,
901000000,-40.25,
902000000,-55.75,
""",
    "fph": """\ufeffName,Sweep (T1),,,
Date,3/24/2026,,,
Instrument,FPH - 123456/002,,,
Meas Mode,Spectrum,,,
Span,2000000,Hz,,
RBW,300000,Hz,,
Trace Mode,Clear / Write,,,
Trace Detector,Auto Peak,,,
Primary Transducer,Probe-1,,,

Frequency [Hz],Maximum [dBµV/m],Minimum [dBµV/m],,
900000000,-60.5,-70,,
901000000,-40.25,-70,,
902000000,-55.75,-70,,
""",
    "rs_ascii": """Type;FSV-7;
Date;04.Mar 26;
Mode;ANALYZER;
Span;2000000.000000;Hz
Level Offset;0.000000;dB
RBW;300000.000000;Hz
x-Unit;Hz;
y-Unit;dBm;
Transducer;OFF;
Trace 1:;;
Trace Mode;BLANK;
Trace 2:;;
Trace Mode;MAXHOLD;
Detector;RMS;
Values;3;
900000000;-60.5;
901000000;-40.25;
902000000;-55.75;
""",
    "fieldfox": """! FILETYPE CSV
! TIMESTAMP Wednesday, 04 March 2026 10:00:00
! MODEL N9918B
! SERIAL MY00000001
! CORRECTION
! Application SA
! DATA Freq,SA Clear-Write,SA Max Hold,SA Blank
! FREQ UNIT MHz
! DATA UNIT dBm
BEGIN
900,-60.5,-50,0
901,-40.25,-30,0
902,-55.75,-45,0
END
""",
    "xseries": """AllTrace
Swept SA
A.30.01,N9020B
503 ,01
Number of Points,3
Start Frequency,900000000
Stop Frequency,902000000
Average Type,Power(RMS)
RBW,300000
RBW Filter BW,3dB
Ref Level Offset,0
External Gain,0
Trace Type,Maxhold,Maxhold,Clearwrite
Detector,Average,Peak,Normal
Trace Math,Off,Off,Off
Trace Name,Trace1,Trace2,Trace3
X Axis Units,Hz
Y Axis Units,dBm
DATA
900000000,-60.5,-50,-1000
901000000,-40.25,-30,-1000
902000000,-55.75,-45,-1000
""",
    "n9344": """#3456Machine Module,N9344C,CN00000002
10:00:00 03.24.2026
Y Axis Unit,dBm
Number of Points,3
Average Type,Log Pwr
RBW,+3.000000000e+05,MAN
Apply Corrections,OFF
Trace Name,Trace1,
Trace Type,Max Hold,
Trace Detector,Average,
Trace Data
+9.000000000e+08,-6.050000000e+01,
+9.010000000e+08,-4.025000000e+01,
+9.020000000e+08,-5.575000000e+01,
""",
    "n9340": """File:,/bd0/A.CSV
System Parameter:,Default Unit:dBm/Hz/s
Ref,0.00dBm,Ref Offset,0.000000
Start Freq,900000000.000000,Stop Freq,902000000.000000
VBW,1000.000000,AUTO,RBW,300000.000000,MAN
PSD Mode,OFF

Marker,Frequency,Amplitude
1,901000000,-40.25

Trace Data:(Unit:dBm)
Frequency(Hz),Trace1(MAX HOLD),
900000000.000000,-60.50,
901000000.000000,-40.25,
902000000.000000,-55.75,
""".replace(",", "\0,"),
    "esa": """ 03/24/26   10:00:00,A:\\TRACE001.CSV
Title:      ,
Model:      ,E4407B
Serial Number:  ,US00000003
Span:       ,2000000,Hz
Resolution Bandwidth:  ,300000,Hz
Reference Level:  ,0.00000e+00,dBm
Num Points:  ,0003

,Trace 1,Trace 2
Hz,dBm,dBm
900000000.000, -6.05000e+01, -2.14748e+03
901000000.000, -4.02500e+01, -2.14748e+03
902000000.000, -5.57500e+01, -2.14748e+03
""",
    "anritsu": """<ANRITSU>
MODEL=MS2720T
SN=1000004
DATE=2026-03-04-03-10-00-00
# Begin TRACE A Setup
UNITS=0.000000
RBW=0.300000
REF_LEVEL_OFFSET=0.000000
DETECTION=1.000000
TRACE_MODE=0.000000
UI_DATA_POINTS=3.000000
# Setup Done
# Begin TRACE A Data
P_0=-60.500000 , 900.000000 MHz
P_1=-40.250000 , 901.000000 MHz
P_2=-55.750000 , 902.000000 MHz

# Data Done
""",
    "rigol": """Trace1,
Freq,,Amp,,
   900000000,Hz,   -60.50, dBm,
   901000000,Hz,   -40.25, dBm,
   902000000,Hz,   -55.75, dBm,
""",
    "tektronix": """Spectrum,3/24/2026 10:00:00 AM
[Global Parameters]
Frequency,901000000,Hz
[Parameters]
Resolution Bandwidth,300000,Hz
[Trace Parameters]
Trace 1
Function,MaxHold,
Detection,AverageVRMS,
[Results]
Marker Power ENBW,315000,Hz,-1,-1
[Traces]
[Trace]
Trace 1,,dBm,-1,-1
NumberPoints,3
XStart,900000000,Hz
XStop,902000000,Hz
-60.5,900000000
-40.25,901000000
-55.75,902000000
""",
    "tinysa": """2026-03-04-100000,Start,900000000,Stop,902000000,fStep,1000000,Points,3,RBW,300
-60.5,-50,0
-40.25,-70,0
-55.75,-45,0
""",
    "rtl_power": """\
2026-03-04, 10:00:00, 900000000, 903000000, 1000000.00, 8, -60.5, -40.25, -55.75, -55.75
2026-03-04, 10:00:10, 900000000, 903000000, 1000000.00, 8, -50, -inf, -45, -45
""",
    "hackrf": """2026-03-04, 10:00:00.1, 902000000, 903000000, 1000000.00, 20, -55.75
2026-03-04, 10:00:00.1, 900000000, 901000000, 1000000.00, 20, -60.5
2026-03-04, 10:00:00.2, 901000000, 902000000, 1000000.00, 20, -40.25
""",
    "plain": """# RBW: 300 kHz
# Detector = RMS
Frequency (MHz),Max hold (dBm)
900,-60.5
901,-40.25
902,-55.75
""",
}
TRACES["anritsu_csv"] = TRACES["anritsu"].replace("=", ",").replace(" MHz", " ,MHz")

TABLES = {
    "af": "Antenna LP-1\nFrequency (MHz),AF (dB/m)\n700,26.5\n1000,29.25\n2000,35.5\n",
    "mpy": "# horn\nFUNIT: GHz\nUNIT: dB/m\n0.7 26.5 25.5 27.5\n1 29.25 28 30\n2 35.5 34 36\n",
    "cbl": "[Header]\nVersion,1.1\n[Tx]\nFrequency[MHz],Level[dB]\n700,1\n2000,2\n"
    "[Rx]\nFrequency[MHz],Level[dB]\n700,1\n2000,2\n",
    "s2p": "! cable\n# MHz S DB R 50\n700 -30 0 -1 0 -9 0 -30 0\n2000 -30 0 -2 0 -9 0 -30 0\n",
}


def pattern(head="NAME Panel\nFREQUENCY 1840\nGAIN 15 dBd\n", ahead=30, tilt=6, row="{} {:.4f}\n"):
    """Parabolic lobes of 60° and 8°, which are 3 dB down at half their width."""
    text = head
    for title, peak, width in (("HORIZONTAL", ahead, 60), ("VERTICAL", tilt, 8)):
        text += f"{title} 360\n"
        for angle in range(360):
            off = (angle - peak + 180) % 360 - 180
            text += row.format(angle, min(12 * (off / width) ** 2, 40))
    return text


SRM_SPECTRUM = """Date,2026-06-01
Time,10:00:00
RBW [Hz],2000000
df [Hz],1000000
MR [V/m],20
Antenna,Three-Axis E-Field
Overdriven,NO,NO,NO
Frequency [Hz],Act,Max,Avg
900000000,0.001,0.01,0.002
901000000,0.1,1,0.2
902000000,0,0.1,0.02
"""
SRM_SERVICES = """Date;2026-06-01
Time;10:00:00
;Fmin [Hz];Fmax [Hz];Service Name;Max [V/m]
1;88000000;108000000;FM;0,5
2;758000000;803000000;700 DL;3
3;1805000000;1880000000;1800 DL;4
;88000000;1880000000;Total;5,02
"""

READINGS = """point,station,frequency_mhz,power_dbm,antenna_factor_db,cable_loss_db
P1,甲,1840,-20.5,33.2,1.25
P1,乙,768,-12,26.5,0.8
"""

SITE = """# The roof of the annex.
id = "T-1"
name = "示範站"  # as on the licence

[roof]
width = "20 m"
depth = "10 m"

[[carriers]]
# Checked in March.
name = "A-700"
technology = "LTE"
channel = 9310
bandwidth = "20 MHz"

[[carriers]]
name = "B-1800"
station = "B"
centre = "1840 MHz"  # from the operator
bandwidth = "20 MHz"
"""

_CERTIFICATE = "calibrated = 2026-03-01\ndue = 2027-03-01"
KIT = f"""# The van's kit.
equipment_error = "0 dB"

[analyser]
model = "FSV-7"
serial = "101234"
{_CERTIFICATE}

[antenna]
model = "LP-1"  # the long one
serial = "77"
{_CERTIFICATE}
factors = "af.csv"

[cable]
model = "N-3m"
serial = "5"
{_CERTIFICATE}
loss = "1.2 dB"
"""
