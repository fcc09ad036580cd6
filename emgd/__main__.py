from emgd.apps.cli import main

main()
