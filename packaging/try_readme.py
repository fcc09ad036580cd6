"""Run the README's two commands on the last commit, in a bare Debian root that has only Python. Run it as root.

python3 packaging/try_readme.py
"""

from release.debian import TO_ROOT, BareRoot
from release.steps import say, workshop

if __name__ == "__main__":
    with workshop(TO_ROOT) as work:
        root = BareRoot(work / "root")
        root.run("apt-get", "install", "--yes", "--no-install-recommends", "python3", "ca-certificates")
        root.trust_this_machine_s_certificates()
        work.chmod(0o755)  # some tests run a program as another user
        for arguments in (["demo", "--headless"], ["test", "-q"]):
            printed = root.run("python3", "packaging/bootstrap.py", *arguments, cwd=work / "source")
            say(f"{arguments[0]}: {printed.splitlines()[-1]}")
