"""A real Mosquitto on a free loopback port."""

import getpass
import socket
import subprocess

from tests.support.system import eventually, free_port, program


class Mosquitto:
    """A context manager. With `logins` (name to password) it refuses everyone else."""

    def __init__(self, folder, logins=None):
        self.port = free_port()
        self.url = f"mqtt://127.0.0.1:{self.port}"
        self._process = None
        folder.mkdir(parents=True, exist_ok=True)
        # Started by root, Mosquitto would become a user who cannot read the folder.
        lines = [f"listener {self.port} 127.0.0.1", f"user {getpass.getuser()}"]
        if logins:
            passwords = folder / "passwords"
            passwords.write_text("".join(f"{name}:{word}\n" for name, word in logins.items()))
            subprocess.run([program("mosquitto_passwd"), "-U", passwords], check=True)
            lines.append(f"password_file {passwords}")
        else:
            lines.append("allow_anonymous true")
        self._config = folder / "mosquitto.conf"
        self._config.write_text("\n".join(lines) + "\n")

    def add_tls(self):
        """Before it starts: a second listener. Gives its URL and its self-signed certificate."""
        port, key, certificate = free_port(), *map(self._config.with_name, ("key.pem", "ca.pem"))
        request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=broker"
        command = [program("openssl"), *request.split(), "-addext", "subjectAltName=IP:127.0.0.1"]
        subprocess.run([*command, "-keyout", key, "-out", certificate], check=True)
        with self._config.open("a") as config:
            config.write(f"listener {port} 127.0.0.1\ncertfile {certificate}\nkeyfile {key}\n")
        return f"mqtts://127.0.0.1:{port}", certificate

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()

    def start(self):
        command = [program("mosquitto"), "-c", self._config]
        self._process = subprocess.Popen(command, stderr=subprocess.DEVNULL)
        eventually(self._listening)

    def stop(self):
        """Kills it, as a power cut would. `start` brings it back on the same port."""
        self._process.kill()
        self._process.wait()

    def _listening(self):
        assert self._process.poll() is None, f"Mosquitto did not start with {self._config}"
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0
