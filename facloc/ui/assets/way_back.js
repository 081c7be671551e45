// Streamlit returns from the provider to the home page, so the browser tab remembers the link it came by.
export default function ({ data }) {
  const wanted = sessionStorage.getItem("facloc-link")
  if (!data.signedIn) return sessionStorage.setItem("facloc-link", location.pathname + location.search)
  sessionStorage.removeItem("facloc-link")
  if (wanted && wanted !== location.pathname + location.search) location.replace(location.origin + wanted)
}
