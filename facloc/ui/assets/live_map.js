// A still map lies over each live one until that has drawn something, and for good where there is no WebGL.
export default function () {
  const probe = Object.assign(document.createElement("canvas"), { width: 16, height: 16 })
  const pixels = probe.getContext("2d", { willReadFrequently: true })
  const look = () => {
    for (const map of document.querySelectorAll('[class*="st-key-map_"]:not([data-live])')) {
      const canvas = map.querySelector("canvas#deckgl-overlay")
      if (!canvas?.width) continue
      pixels.clearRect(0, 0, 16, 16)
      pixels.drawImage(canvas, 0, 0, 16, 16)
      if (pixels.getImageData(0, 0, 16, 16).data.some(Boolean)) map.dataset.live = ""
    }
  }
  window.faclocMaps ??= setInterval(look, 700)
}
