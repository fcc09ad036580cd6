from emgd.apps.translations.commands import app

app()
