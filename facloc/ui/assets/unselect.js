// Streamlit dims a map for as long as something on it is selected. Only its own button ends that and keeps the zoom.
export default function () {
  document.querySelector('[data-testid="stDeckGlJsonChart"] button[aria-label^="Clear selection"]')?.click()
}
