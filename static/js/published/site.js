/**
 * Where a published page's files are, as in web/head.go; null if a server is behind the page.
 * @type {{engine: string, engine_bytes: number, worker: string, answers: Record<string, string>} | null}
 */
export const site = JSON.parse(document.documentElement.dataset.site ?? 'null');
