"""The words that all simulated quarries share: suppliers, components and how they fail."""

from cmms.demo.catalogue.specs import Symptom

SUPPLIERS = {
    "EXAMPLE-HEAVY": "Example Heavy Machines",
    "FICTIVE-BELTS": "Fictive Belts and Rollers",
    "IMAGINARY-PUMPS": "Imaginary Pumps and Air",
    "MADE-UP-STEEL": "Made-up Steel Castings",
    "NOTIONAL-DRIVES": "Notional Drives and Bearings",
    "PRETEND-MOTORS": "Pretend Motors",
    "SAMPLE-TOOLS": "Sample Machine Tools",
    "UNREAL-BARGAINS": "Unreal Bargain Spares",
}

NEW, REFURBISHED, ADJUSTED, PATCHED = "new-part", "refurbished-part", "adjustment", "temporary-fix"
KEEP_THE_AGE = (ADJUSTED, PATCHED)

# By component, how it fails by its law. The components, failure modes and causes of the plant are those named below.
SYMPTOMS = {
    "air-end": (
        Symptom("Air end trips on high temperature", "overheating", "lubrication", REFURBISHED),
        Symptom("Delivery pressure stays below 6 bar", "low-output", "abrasion", REFURBISHED),
    ),
    "bearing": (
        Symptom("Bearing runs hot and rumbles", "overheating", "lubrication", NEW),
        Symptom("Heavy vibration, raceway spalled", "vibration", "fatigue", NEW),
        Symptom("Bearing seized, dust behind the seal", "seizure", "contamination", NEW),
    ),
    "belt": (
        Symptom("Belt splice worn and opening", "wear", "fatigue", REFURBISHED),
        Symptom("Worn splice lifting, held with clips", "wear", "fatigue", PATCHED),
        Symptom("Cover worn through to the cords", "wear", "abrasion", NEW),
        Symptom("Belt edge worn away along the frame", "wear", "misalignment", REFURBISHED),
    ),
    "brakes": (
        Symptom("Brake test failed, linings at their limit", "wear", "abrasion", NEW),
        Symptom("Brakes fade on the loaded descent", "overheating", "adhesion", NEW),
    ),
    "bucket-teeth": (
        Symptom("Teeth worn blunt, digging current high", "wear", "abrasion", NEW),
        Symptom("Worn teeth snapped in a sandstone band", "fracture", "breakage", NEW),
    ),
    "chute": (
        Symptom("Transfer chute blocked by wet clay", "blockage", "contamination", ADJUSTED),
        Symptom("Oversize lump wedged in the chute", "blockage", "overload", ADJUSTED),
    ),
    "controls": (
        Symptom("Will not start, loose terminal in the cabinet", "no-start", "assembly-error", ADJUSTED),
        Symptom("False trips from a badly set sensor", "trip", "assembly-error", ADJUSTED),
        Symptom("Control card dead", "no-start", "electrical", NEW),
    ),
    "coupling": (
        Symptom("Coupling knocks at start, insert crumbled", "vibration", "fatigue", NEW),
        Symptom("Coupling insert sheared", "fracture", "misalignment", NEW),
    ),
    "crawler": (
        Symptom("Track link cracked", "fracture", "fatigue", NEW),
        Symptom("Track shoe cracked, welded in the pit", "fracture", "fatigue", PATCHED),
        Symptom("Stretched track slips, tensioned again", "wear", "abrasion", ADJUSTED),
        Symptom("Track jumps the worn sprocket", "wear", "abrasion", REFURBISHED),
        Symptom("Track roller seized", "seizure", "lubrication", REFURBISHED),
    ),
    "drain-valve": (Symptom("Condensate drain worn, blows air", "leak", "corrosion", NEW),),
    "drive-belts": (Symptom("V-belts glazed and slipping", "wear", "abrasion", NEW),),
    "electrics": (
        Symptom("Earth fault in the supply cable", "trip", "electrical", NEW),
        Symptom("Motor protection tripped under load", "trip", "overload", ADJUSTED),
        Symptom("Water in a junction box", "trip", "corrosion", PATCHED),
        Symptom("Cable crushed by a vehicle", "no-start", "misuse", NEW),
    ),
    "engine": (
        Symptom("Engine overheats, radiator clogged", "overheating", "contamination", REFURBISHED),
        Symptom("Loss of power and black smoke", "low-output", "abrasion", REFURBISHED),
        Symptom("Coolant leak at the water pump", "leak", "corrosion", NEW),
    ),
    "filter": (Symptom("Filter clogged, pressure drop alarm", "blockage", "contamination", NEW),),
    "frame": (
        Symptom("Another crack beside the last weld", "fracture", "fatigue", PATCHED),
        Symptom("Body pivot bracket cracked, welded on site", "fracture", "fatigue", PATCHED),
    ),
    "gearbox": (
        Symptom("Gear teeth pitted, metal in the oil", "vibration", "fatigue", REFURBISHED),
        Symptom("Gearbox overheats, flanks scuffed", "overheating", "adhesion", REFURBISHED),
    ),
    "hammers": (
        Symptom("Hammers worn, product oversize", "wear", "abrasion", NEW),
        Symptom("Worn hammer broke, rotor out of balance", "fracture", "breakage", NEW),
    ),
    "hydraulics": (
        Symptom("Cylinder leaks at the rod", "leak", "abrasion", REFURBISHED),
        Symptom("Valve sticks, dirt in the oil", "seizure", "contamination", REFURBISHED),
        Symptom("Hose burst where it was routed too tight", "leak", "assembly-error", NEW),
    ),
    "idlers": (
        Symptom("Idler seized and smoking", "seizure", "contamination", NEW),
        Symptom("Idler shell worn through", "wear", "abrasion", NEW),
    ),
    "impeller": (
        Symptom("Flow has dropped, impeller eroded by sand", "low-output", "abrasion", NEW),
        Symptom("Impeller vanes eaten by acid water", "low-output", "corrosion", NEW),
    ),
    "seal": (
        Symptom("Shaft seal leaks", "leak", "abrasion", NEW),
        Symptom("Seal faces worn, water in the oil chamber", "leak", "adhesion", NEW),
    ),
    "slew-ring": (Symptom("Superstructure slews in jerks, ring pitted", "seizure", "fatigue", NEW),),
    "spindle": (
        Symptom("Chatter marks, play in the spindle", "vibration", "fatigue", NEW),
        Symptom("Spindle runs hot", "overheating", "lubrication", NEW),
    ),
    "tyres": (
        Symptom("Tread worn to the casing", "wear", "abrasion", NEW),
        Symptom("Sidewall cut on the haul road", "tear", "breakage", NEW),
    ),
}
# By component, what a repeat visit or a badly fitted unit looks like, and an accident.
POOR_WORK = {
    "hydraulics": Symptom("Leaks again after the last repair", "leak", "assembly-error", NEW),
    "seal": Symptom("New seal leaks, faces not square to the shaft", "leak", "assembly-error", NEW),
}
ACCIDENTS = {"belt": Symptom("Belt ripped by tramp metal", "tear", "breakage", NEW)}
