import { Dashboard } from './app.js';
import { mountByHand } from './by-hand/entry.js';
import { embed } from './embed/address.js';
import { mountEmbed } from './embed/index.js';
import { mountFit } from './fit/index.js';
import { request } from './http.js';
import { mountLessons } from './lessons/index.js';
import { mountOwn } from './own/index.js';
import { mountPanel } from './panel/index.js';
import { mountSpectrum } from './panel/lyapunov.js';
import { mountStrip } from './plots/strip.js';
import { site } from './published/site.js';
import { mountCurtain, showCurtain } from './shell/curtain.js';
import { mountFiles } from './shell/files.js';
import { mountFollow } from './shell/follow.js';
import { mountHeader } from './shell/header.js';
import { mountKeys } from './shell/keys.js';
import { mountNotices } from './shell/notices.js';
import { mountPhases } from './shell/phases.js';
import { mountPresentation } from './shell/presentation.js';
import { mountShare } from './shell/share.js';
import { mountStage } from './shell/stage.js';
import { mountTooltip } from './shell/tooltip.js';
import { mountTransport } from './shell/transport.js';
import { mountWelcome } from './shell/welcome.js';
import { mountStudies } from './studies/index.js';

const runParts = [mountHeader, mountTooltip, mountStage, mountCurtain, mountNotices, mountPhases, mountTransport, mountStrip, mountPanel, mountOwn];
const dashboardParts = [mountFiles, mountShare, mountPresentation, mountKeys, mountLessons, mountWelcome, mountSpectrum, mountFit, mountByHand];
const serverParts = site ? [] : [mountFollow, mountStudies];
const parts = embed ? [...runParts, mountEmbed] : [...runParts, ...dashboardParts, ...serverParts];

async function loadCatalog() {
  for (;;) {
    try {
      return await (await request('api/catalog')).json();
    } catch {
      showCurtain(site ? 'Waiting for the site' : 'Waiting for the server', 'It does not answer. The page keeps trying.');
      await new Promise((resolve) => setTimeout(resolve, 2000));
    }
  }
}

/** An error before the first picture is reported by boot.js. @param {Dashboard} app */
function reportFirstError(app) {
  addEventListener('error', function report({ error }) {
    if (!error) return;
    removeEventListener('error', report);
    app.toast(`A part of the page has failed (${error}). If something is missing, reload it or try another browser.`);
  });
}

if (!document.documentElement.hasAttribute('data-too-old')) {
  const app = new Dashboard(await loadCatalog());
  for (const mount of parts) mount(app);
  reportFirstError(app);
  app.session.connect();

  // For the browser's console, and for tests.
  Object.assign(window, { filterscope: app });
}
