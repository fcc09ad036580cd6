"""A real Home Assistant with its own demonstration devices. It runs in Home Assistant's Python, not emgd's.

It takes a folder and a port, and prints the tokens of an ordinary user and of an administrator once it is up.
"""

import asyncio
import logging
import sys
from datetime import timedelta
from importlib import import_module
from pathlib import Path

from homeassistant import auth, bootstrap, config_entries, core, loader
from homeassistant.auth.models import TOKEN_TYPE_LONG_LIVED_ACCESS_TOKEN
from homeassistant.setup import async_setup_component

DOMAINS = ("light", "switch", "cover", "fan", "media_player", "climate", "notify")
SCENE = {
    "platform": "homeassistant",
    "states": [{"name": "Night", "entities": {"light.kitchen_lights": "off"}}],
}


async def token(hass, name, group):
    """The same one after a restart."""
    if not (file := Path(hass.config.path(f"{name}.token"))).exists():
        user = await hass.auth.async_create_user(name, group_ids=[group])
        refresh = await hass.auth.async_create_refresh_token(
            user,
            client_name="emgd",
            token_type=TOKEN_TYPE_LONG_LIVED_ACCESS_TOKEN,
            access_token_expiration=timedelta(days=1),
        )
        file.write_text(hass.auth.async_create_access_token(refresh))
        await hass.auth._store._store.async_save(hass.auth._store._data_to_save())
    return file.read_text()


async def main(folder, port):
    hass = core.HomeAssistant(folder)
    loader.async_setup(hass)
    hass.config.skip_pip = True
    hass.config_entries = config_entries.ConfigEntries(hass, {})
    await loader.async_get_custom_components(hass)
    await bootstrap.async_load_base_functionality(hass)
    hass.auth = await auth.auth_manager_from_config(hass, [], [])
    config = {"http": {"server_host": ["127.0.0.1"], "server_port": port}, "scene": [SCENE]}
    for domain in ("homeassistant", "http", "api", "websocket_api", *DOMAINS, "scene"):
        assert await async_setup_component(hass, domain, config), domain
    for domain in DOMAINS:
        entities = []
        await import_module(f"homeassistant.components.demo.{domain}").async_setup_entry(
            hass, None, entities.extend
        )
        for entity in entities:  # they would take their names from devices, which need a configuration entry
            if device := entity.device_info:
                entity._attr_name, entity._attr_device_info = device.name, None
        await hass.data["entity_components"][domain].async_add_entities(entities)

    async def ring(call):
        """In the place of a phone's app."""
        hass.states.async_set("sensor.phone", call.data["message"], call.data.get("data"))

    hass.services.async_register("notify", "mobile_app_carer", ring)
    tokens = [await token(hass, "admin", "system-admin"), await token(hass, "user", "system-users")]
    await hass.async_start()
    print(*reversed(tokens), flush=True)
    await asyncio.to_thread(sys.stdin.read)
    await hass.async_stop()


if __name__ == "__main__":
    logging.basicConfig(level=logging.ERROR)
    logging.getLogger("homeassistant.components.camera").setLevel(logging.CRITICAL)  # it misses a library
    asyncio.run(main(sys.argv[1], int(sys.argv[2])))
