#!/usr/bin/env python3
"""Writes the test vectors from docs/spec.md and docs/spec, sharing no code with the core."""

import json
import sys
from importlib import import_module
from pathlib import Path

sys.dont_write_bytecode = True

import agents, basics, devices, features, repeats, step_up, transitions

for name, vectors in [
    ("tokens", basics.tokens()),
    ("scenarios", basics.scenarios()),
    ("agents", agents.vectors()),
    ("transitions", transitions.scenarios()),
    ("features", features.scenarios()),
    ("devices", devices.scenarios()),
    ("repeats", repeats.scenarios()),
    ("step_up", step_up.scenarios()),
]:
    Path(__file__).with_name(f"{name}.json").write_text(json.dumps(vectors, indent=2) + "\n")

# One step to a line, since there are many.
for module in sorted(Path(__file__).with_name("cases").glob("*.py")):
    cases = getattr(import_module(f"cases.{module.stem}"), "CASES", []) if module.stem != "__init__" else []
    heads = [json.dumps({name: value for name, value in case.items() if name != "steps"})[:-1] for case in cases]
    bodies = [",\n".join(f"  {json.dumps(step)}" for step in case["steps"]) for case in cases]
    if cases:
        text = ",\n".join(f'{head}, "steps": [\n{body}\n]}}' for head, body in zip(heads, bodies))
        module.with_name(module.stem.replace("_", "-") + ".json").write_text(f"[\n{text}\n]\n")
