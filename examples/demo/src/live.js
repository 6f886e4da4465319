const panel = document.getElementById("live");

function show(state, text) {
  panel.className = state;
  panel.textContent = text;
}

// A step up or an impersonation in another tab ends the stream too, so only a 401 on asking again
// means the end.
async function lookAgain() {
  const answer = await fetch("/live", { method: "HEAD" }).catch(() => null);
  if (answer?.status === 401) return show("ended", "This session has ended. Sign in again to go on.");
  if (!answer?.ok) show("", "The server is unavailable. Trying again…");
  setTimeout(watch, 1000);
}

let events;
function watch() {
  events = new EventSource("/live");
  events.onopen = () => show("live", "This session is live. If it is revoked elsewhere, you will see it here.");
  events.onerror = () => {
    events.close();
    lookAgain();
  };
}

// A page kept for the Back button would hold on to one of the browser's few connections.
addEventListener("pagehide", () => events.close());
addEventListener("pageshow", watch);
