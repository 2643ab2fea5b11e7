// The timer of one user on one job. It is kept in the browser, so that it runs on while the page is closed.
const MINUTE_MS = 60_000;

export function asClock(hours) {
  const minutes = Math.round(hours * 60);
  return `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, "0")}`;
}

export function timerOf(user, url) {
  const key = `job-timer:${user}:${url}`;
  const read = () => JSON.parse(localStorage.getItem(key)) ?? { earlier: 0, since: null };
  const keep = (earlier, since) => localStorage.setItem(key, JSON.stringify({ earlier, since }));
  const hours = ({ earlier, since } = read()) => earlier + (since ? Math.max(Date.now() - since, 0) / MINUTE_MS / 60 : 0);
  return {
    hours,
    isRunning: () => Boolean(read().since),
    run: () => keep(hours(), Date.now()),
    stopAt: (total) => keep(total, null),
    clear: () => localStorage.removeItem(key),
  };
}
