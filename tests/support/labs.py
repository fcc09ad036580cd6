"""More recordings in the shapes that laboratories and loggers save. Each holds the two channels of formats.py."""

from tests.support.formats import RATE, clock, rows

LABCHART = (
    "Interval=\t0.002 s\nExcelDateTime=\t4.3749464322749809e+04\t10/11/19 11:08:37.485584\n"
    "TimeFormat=\tStartOfBlock\nDateFormat=\t\nChannelTitle=\tBiceps\tTriceps\tGrip\n"
    "Range=\t2.000 mV\t2.000 mV\t500.0 N\n"
)
SCALED = "UnitName=\t*\t*\tN\nTopValue=\t*\t*\t500.0\nBottomValue=\t*\t*\t0\n"
ARMS, EMG, NUMBERED = ("Biceps", "Triceps"), ("emg1", "emg2"), ("1", "2")
MARKERS = "Trajectories\n100\n,,Ann:LASI,,,\nFrame,Sub Frame,X,Y,Z\n,,mm,mm,mm\n" + "1,0,9.5,8.5,7.5\n" * 24


def t(n):
    return f"{n / RATE:.3f}"


def labchart(n, a, b):
    return f"{t(n % 60)}\t{a}\t{b}\t{n % 7}.5" + "\t#* Flex " * (n == 9)


def vicon(titles, units, groups=",,Myon - Voltage,", extra=""):
    return f"Devices\n500\n{groups}\nFrame,Sub Frame,{titles}\n,,{units}\n" + rows(
        lambda n, a, b: f"{n // 5 + 1},{n % 5},{extra}{a},{b}"
    )


def lvm(columns, titles, row):
    return (
        f"LabVIEW Measurement\t\nWriter_Version\t2\nSeparator\tTab\nDecimal_Separator\t,\nX_Columns\t{columns}\n"
        "Date\t2019/07/22\nTime\t17:18:18,938\n***End_of_Header***\t\n\t\nChannels\t2\t\t\nSamples\t120\t120\t\n"
        "Date\t2019/07/22\t2019/07/22\t\nY_Unit_Label\tVolts\tVolts\t\nX_Dimension\tTime\tTime\t\n"
        "X0\t0,0000E+0\t0,0000E+0\t\nDelta_X\t0,002000\t0,002000\t\n***End_of_Header***\t\t\t\n"
        f"{titles}\tComment\n" + rows(row).replace(".", ",")
    )


def halves(header, text):
    """The header comes again half-way, as when a logger is started twice."""
    lines = text.splitlines(keepends=True)
    return header + "".join(lines[:60]) + header + "".join(lines[60:])


# The text, the channels' names and their unit.
TIMED = {
    "labchart": (LABCHART + rows(lambda n, a, b: f"{t(n)}\t{a}\t{b}\t{n % 7}.5"), ARMS, "mV"),
    "labchart in blocks, with comments": (halves(LABCHART + SCALED, rows(labchart)), ARMS, "mV"),
    "labchart without the time": (LABCHART + rows(lambda n, a, b: f"{a}\t{b}\t{n % 7}.5"), ARMS, "mV"),
    "vicon": (vicon("EMG1,EMG2", "V,V") + "\n", ("EMG1", "EMG2"), "V"),
    "vicon with numbered titles": (vicon("1,2", "V,V"), NUMBERED, "V"),
    "vicon with a force plate": (
        vicon("Fx,Mx,Cx,Biceps,Triceps", "N,N.mm,mm,V,V", ",,Plate - Force,Plate - Moment,Plate - CoP,EMG,", "1,2,3,"),
        ARMS,
        "V",
    ),
    "vicon with markers after": (vicon("Biceps,Triceps", "V,V") + "\n" + MARKERS, ARMS, "V"),
    "vicon with markers before": (MARKERS + "\n" + vicon("Biceps,Triceps", "V,V"), ARMS, "V"),
    "noraxon mr3": (
        '"type","begin_time","frequency","count","created with version"\n"record",0.000,500,120,"3.18"\n\n'
        '"time","Activity","Marker","Biceps (uV)","Triceps (uV)","Ultium EMG.Switch 1 (On)","Ax (mG)"\n'
        + rows(lambda n, a, b: f'{t(n)},"","",{a},{b},0,{n % 9}'),
        ARMS,
        "uV",
    ),
    "noraxon with units after commas": (
        'Name\tTrial\nFrequency\t500\nDate\t01.02.2020\n\nTime,s\tBiceps,uV\tTriceps,uV\tSync,On\tKnee,deg\n'
        + rows(lambda n, a, b: f"{t(n)}\t{a}\t{b}\t0\t{n % 9}"),
        ARMS,
        "uV",
    ),
    "bts": (
        "BTS ASCII format\n\nType:         \tEmg tracks\nMeasure unit: \tmV\n\nTracks:       \t2\n"
        "Frequency:    \t500 Hz\nFrames:       \t120\nStart time:   \t0.000\n\n Frame\t  Time\tBiceps\tTriceps\t\n"
        + rows(lambda n, a, b: f"{n:6}\t{t(n)}\t{a:9}\t{b:9}\t"),
        ARMS,
        "mV",
    ),
    "labview": (
        lvm("One", "X_Value\tBiceps\tTriceps", lambda n, a, b: f"{t(n)}\t{a}.0\t{b}.0"), ARMS, "Volts",
    ),
    "labview without the time": (
        lvm("No", "X_Value\tBiceps\tTriceps", lambda n, a, b: f"\t{a}.0\t{b}.0"), ARMS, "Volts",
    ),
    "opensim": (
        "Envelopes\nversion=1\nnRows=120\nnColumns=3\ninDegrees=no\nendheader\ntime\tBiceps\tTriceps\t\n"
        + rows(lambda n, a, b: f"{t(n)}\t{a}\t{b}\t"),
        ARMS,
        "",
    ),
    "qualisys": (
        "FILE_VERSION\t2.0.0\nNO_OF_SAMPLES\t120\nTOT_NO_OF_CHANNELS\t2\nFREQUENCY\t500\nNO_OF_CALC_CHANNELS\t0\n"
        "TIME_STAMP\t2021-03-04, 10:00:00.000\t812.5\nFIRST_SAMPLE\t1\nDATA_INCLUDED\tANALOG\n"
        "CHANNEL_NUMBERS\t1\t2\nCHANNEL_NAMES\tBiceps\tTriceps\nCHANNEL_GAIN\t1.0\t1.0\n"
        + rows(lambda n, a, b: f"{a}\t{b}"),
        ARMS,
        "",
    ),
    "shimmer": (
        '"sep=\t"\nS_68_TimestampSync_Unix_CAL\tS_68_ECG_EMG_Status1_CAL\tS_68_EMG_CH1_24BIT_CAL\t'
        "S_68_EMG_CH2_24BIT_CAL\tS_68_Accel_LN_X_CAL\t\nms\tno_units\tmV\tmV\tm/(s^2)\t\n"
        + rows(lambda n, a, b: f"{1.6e12 + 2 * n:.1f}\t128\t{a}\t{b}\t9.{n % 7}\t"),
        ("S_68_EMG_CH1_24BIT_CAL", "S_68_EMG_CH2_24BIT_CAL"),
        "mV",
    ),
    "rates in the titles": (
        "Arm,,Leg,\nEMG 1 (500),ACC X (148.148),EMG 2 (500),ACC Y (148.148)\n"
        + rows(lambda n, a, b: f"{a},{'0.9' * (n < 35)},{b},{'0.1' * (n < 35)}"),
        ("EMG 1", "EMG 2"),
        "",
    ),
    "a rate on a line of its own": ("500 Hz\nemg1,emg2\n" + rows(lambda n, a, b: f"{a},{b}"), EMG, ""),
    "a rate under its title": (
        "subject,sample rate,gain\n7,500,1000\n\nemg1,emg2\n" + rows(lambda n, a, b: f"{a},{b}"), EMG, "",
    ),
    "myo, two samples to a stamp": (
        "timestamp,emg1,emg2\n" + rows(lambda n, a, b: f"{1_500_000_000_000_000 + n // 2 * 4000},{a},{b}"), EMG, "",
    ),
    "myo with its state": (
        "Device ID, Warm?, Sync, Arm, Timestamp, Orientation_W, Acc_X, Pose, EMG_1, EMG_2,Locked, RSSI, Roll \n"
        + rows(
            lambda n, a, b: f"4411,warm,True,left,2019-02-14 {clock(n)},0.{n},0.2,rest,{a},{b},False,-50,0.{n % 3}"
        ),
        ("EMG_1", "EMG_2"),
        "",
    ),
    "a mouse and a battery": (
        "time,left,right,mouse_x,mouseY,Cursor X,x,y,VBAT,Temp\n"
        + rows(lambda n, a, b: f"{t(n)},{a},{b},{b},{a},{n % 9},{n % 8},{n % 7},3.{n % 5},21.{n % 3}"),
        ("left", "right"),
        "",
    ),
    "numbered titles after the time": ("time,1,2\n" + rows(lambda n, a, b: f"{t(n)},{a},{b}"), NUMBERED, ""),
    "a logger started twice": (halves("time,emg1,emg2\n", rows(lambda n, a, b: f"{t(n % 60)},{a},{b}")), EMG, ""),
    "a clock without a title that restarts": (rows(lambda n, a, b: f"{t(n % 40)},{a},{b}"), NUMBERED, ""),
    "a clock that wraps": (
        "millis,emg1,emg2\n" + rows(lambda n, a, b: f"{(65_400 + 2 * n) % 65_536},{a},{b}"), EMG, "",
    ),
}  # fmt: skip
UNTIMED = {
    "numbered titles alone": ("1,2\n" + rows(lambda n, a, b: f"{a}.0,{b}.0"), NUMBERED, ""),
    "numbered titles and a label": ("0,1,label\n" + rows(lambda n, a, b: f"{a},{b},{n // 50}"), ("0", "1"), ""),
    "numbered titles after a counter": ("Sample,1,2\n" + rows(lambda n, a, b: f"{n},{a},{b}"), NUMBERED, ""),
    "a muscle and a numbered input": ("emg,7\n" + rows(lambda n, a, b: f"{a},{b}"), ("emg", "7"), ""),
    "frames without titles": (rows(lambda n, a, b: f"{n // 5 + 1},{n % 5},{a},{b}"), NUMBERED, ""),
    "a monitor with two lines to a sample": (
        rows(lambda n, a, b: f"left: {a}\nright: {b}"), ("left", "right"), "",
    ),
    "a monitor with dashes": (rows(lambda n, a, b: f"{a} - {b}"), NUMBERED, ""),
    "a monitor with units": (
        rows(lambda n, a, b: f"left = {a} mV\tright = {b} mV\nrelaxed"), ("left", "right"), "mV",
    ),
}  # fmt: skip
