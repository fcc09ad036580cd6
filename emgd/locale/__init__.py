"""Translations, as `LANGUAGE/LC_MESSAGES/emgd.po`, and the tool that keeps them.

With the `dev` extra installed:

    python -m emgd.locale update ja    # starts or refreshes the .po file
    python -m emgd.locale compile      # makes emgd.mo beside it; commit both
    LANGUAGE=ja emgd edit

Translate with any gettext editor, and keep each {placeholder}. The file holds the text of the editor, the
tray and every installed plugin. Names that a profile uses, and most error messages, stay in English.
"""
