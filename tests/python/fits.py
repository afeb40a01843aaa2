"""Prints what the PyPI packages isofits and pressfit know of ISO 286.

Each line has a source, a class, a size in millimetres, and the lower and upper deviation in micrometres.
"""

import isofits
import pressfit

ENDS: list[int] = [3, 6, 10, 14, 18, 24, 30, 40, 50, 65, 80, 100, 120, 140, 160, 180, 200, 225, 250, 280, 315, 355, 400, 450, 500]
# Both ends of each range of sizes.
SIZES: list[float] = [size for over, up_to in zip([0, *ENDS], ENDS) for size in (over + 0.001, up_to)]


def main() -> None:
    for size in SIZES:
        for body, table in (("hole", isofits.hole_data), ("shaft", isofits.shaft_data)):
            for name in list(table)[2:] if 3 < size <= 400 else []:
                upper, lower = isofits.isotol(body, size, name, "both")
                print("isofits", name, size, lower, upper)
        # These classes are defined by the width of their grade alone.
        for name in ("h4", "h12", "e13") if 3 < size <= 400 else []:
            upper, lower = isofits.isotol("shaft", size, name, "both")
            width = upper - lower
            for letters, least in (("H", 0.0), ("h", -width), ("JS", -width / 2), ("js", -width / 2)):
                print("isofits", letters + name[1:], size, least, least + width)
        for grade in pressfit.GRADES:
            for letter in pressfit.SHAFT_LETTERS:
                fit = pressfit.fit(f"H{grade}/{letter}{grade}", size)
                print("pressfit", f"{letter}{grade}", size, fit.shaft_ei_um, fit.shaft_es_um)
                # The standard defines these holes as the mirror images of their shafts.
                if letter in ("c", "d", "e", "f", "g", "h", "js"):
                    print("pressfit", f"{letter.upper()}{grade}", size, -fit.shaft_es_um, -fit.shaft_ei_um)


main()
