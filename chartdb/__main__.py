from chartdb.cli import main

main()
