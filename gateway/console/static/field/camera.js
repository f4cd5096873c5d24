// Reads one barcode with the camera, where the browser can.
import { h } from "../shared/dom.js";
import { dialog } from "../shared/widgets.js";
import { t } from "../shared/words.js";

const LOOK_EVERY_MS = 150;

export const hasCamera = isSecureContext && "BarcodeDetector" in window && "mediaDevices" in navigator;

// Gives the code, or null if the user gives up. One at a time, or a carton held still would count many times.
export async function readBarcode() {
  const stream = await navigator.mediaDevices.getUserMedia({ video: { facingMode: "environment" } }).catch(() => {
    throw new Error(t("field.scan.noCamera"));
  });
  const video = Object.assign(h("video"), { srcObject: stream, muted: true, playsInline: true, autoplay: true });
  const box = dialog({ title: t("field.scan.aim"), body: video });
  try {
    const detector = new BarcodeDetector();
    while (box.open) {
      const [found] = video.readyState >= video.HAVE_CURRENT_DATA ? await detector.detect(video) : [];
      if (found && box.open) return found.rawValue;
      await new Promise((resolve) => setTimeout(resolve, LOOK_EVERY_MS));
    }
    return null;
  } catch {
    throw new Error(t("field.scan.noCamera"));
  } finally {
    box.close();
    for (const track of stream.getTracks()) track.stop();
  }
}
