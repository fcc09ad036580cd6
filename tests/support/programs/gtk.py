"""A GTK program of known controls, for the system's Python: gtk.py 3|4. It prints what is done to it."""

import sys

import gi

gi.require_version("Gtk", f"{sys.argv[1]}.0")
from gi.repository import Gio, GLib, Gtk  # noqa: E402

OLD = sys.argv[1] == "3"


def put(parent, child):
    for name in ("add",) if OLD else ("append", "set_child"):
        if hasattr(parent, name):
            getattr(parent, name)(child)
    return child


def button(label, then=lambda: None):
    made = Gtk.Button(label=label)
    made.connect("clicked", lambda _: (print(label, flush=True), then()))
    return made


def field(name, text="", **options):
    made = Gtk.Entry(text=text, **options) if OLD or not options else Gtk.PasswordEntry()
    if OLD:
        made.get_accessible().set_name(name)
    else:
        made.update_property([Gtk.AccessibleProperty.LABEL], [name])
    made.connect("changed", lambda _: print(f"{name}={made.get_text()}", flush=True))
    return made


def ask(window):
    dialog = Gtk.MessageDialog(transient_for=window, modal=True, text="Keep it?")
    dialog.add_buttons("Cancel", 1, "Discard", 2, "Keep", 3)
    dialog.set_default_response(3)
    dialog.connect("response", lambda _, answer: (print(f"answer {answer}", flush=True), dialog.destroy()))
    dialog.present()


def show(app):
    window = Gtk.ApplicationWindow(application=app, title="Sample", default_width=400)
    box = put(window, Gtk.Box(orientation=Gtk.Orientation.VERTICAL, spacing=4))
    model = Gio.Menu()
    for label in ("Open", "Save"):
        action = Gio.SimpleAction(name=label)
        action.connect("activate", lambda *_, label=label: print(label, flush=True))
        app.add_action(action)
        model.append(label, f"app.{label}")
    put(box, Gtk.MenuButton(label="File", menu_model=model, **({"use_popover": False} if OLD else {})))
    put(box, button("OK"))
    put(box, field("Name", "Dear "))
    put(box, field("Password", visibility=False))
    put(box, button("Ask", lambda: ask(window)))
    put(box, button("Disabled")).set_sensitive(False)
    put(box, Gtk.CheckButton(label="Tick")).connect("toggled", lambda _: print("Tick", flush=True))
    rows = Gtk.Box(orientation=Gtk.Orientation.VERTICAL)
    put(put(box, Gtk.ScrolledWindow(min_content_height=70)), rows)
    for number in range(1, 31):
        put(rows, button(f"Row {number}"))
    hidden = put(box, button("Hidden"))
    if OLD:
        box.show_all()
    hidden.set_visible(False)
    window.present()


GLib.set_prgname("sample")
application = Gtk.Application(flags=Gio.ApplicationFlags.NON_UNIQUE)
application.connect("activate", show)
application.run([])
