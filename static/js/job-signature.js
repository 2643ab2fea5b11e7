// A canvas that takes a finger signature.
export function signaturePad(canvas) {
  const pen = Object.assign(canvas.getContext("2d"), { lineWidth: 4, lineCap: "round", lineJoin: "round", fillStyle: "#fff" });
  let isSigned = false;

  function place(event) {
    const scale = canvas.width / canvas.clientWidth;
    return [event.offsetX * scale, event.offsetY * scale];
  }

  function clear() {
    pen.fillRect(0, 0, canvas.width, canvas.height);
    isSigned = false;
  }

  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    pen.beginPath();
    pen.moveTo(...place(event));
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!canvas.hasPointerCapture(event.pointerId)) return;
    pen.lineTo(...place(event));
    pen.stroke();
    isSigned = true;
  });
  clear();

  async function file() {
    const picture = isSigned && (await new Promise((resolve) => canvas.toBlob(resolve)));
    return picture && new File([picture], "signature.png", { type: "image/png" });
  }

  return { clear, file };
}
