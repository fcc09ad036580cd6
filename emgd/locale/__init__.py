"""Translations, as `LANGUAGE/LC_MESSAGES/emgd.po`, and the tool that keeps them.

German, Spanish, French and Japanese cover what the user sees: the keyboard, the tray and notices. A language
model translated them. The keys' labels and the phrases are in the layout files.

With the `dev` extra installed:

    python -m emgd.locale update ja    # starts or refreshes the .po file
    python -m emgd.locale compile      # makes emgd.mo beside it; commit both
    LANGUAGE=ja emgd edit

Translate with any gettext editor, and keep each {placeholder}. A text with a count has one form for each
plural of the language. The file holds the text of emgd and of its bundled plugins. JSON, and the names that
a profile uses, stay in English.

Another plugin ships its own catalogue, as `PACKAGE/locale/LANGUAGE/LC_MESSAGES/emgd.mo`. Install the plugin
as editable, and add `--package PACKAGE` to both commands.
"""
