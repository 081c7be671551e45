export default function ({ data, parentElement, setStateValue }) {
  const page = document.querySelector('[data-testid="stMainBlockContainer"]')
  const probe = parentElement.host ?? parentElement
  let timer
  const report = () => {
    const padding = parseFloat(getComputedStyle(page).paddingLeft)
    const ink = getComputedStyle(probe).color.match(/\d+/g)
    const now = [page.clientWidth - 2 * padding, window.innerHeight, Number(ink[1] > 128)]
    const moved = (i) => Math.abs(now[i] - data[i]) > 0.08 * data[i]
    if (moved(0) || moved(1) || now[2] !== data[2]) setStateValue("size", now)
  }
  window.faclocScreen?.disconnect()
  window.faclocScreen = new ResizeObserver(() => { clearTimeout(timer); timer = setTimeout(report, 250) })
  window.faclocScreen.observe(page)
  report()
}
