// Says why the page cannot start, in a browser that is too old or after an error.
// It stands in the page itself, and keeps to a syntax that very old browsers read.
(function () {
  const root = document.documentElement;
  const oldest = 'Chrome or Edge 114, Firefox 125, or Safari 17 (iOS 17)';

  /**
   * @param {HTMLElement} place
   * @param {string} title
   * @param {string} text
   */
  function say(place, title, text) {
    place.textContent = '';
    place.appendChild(document.createElement('h2')).textContent = title;
    place.appendChild(document.createElement('p')).textContent = text;
    if (!root.hasAttribute('data-theme')) root.setAttribute('data-theme', 'light'); // without one, a dark page is blank
  }

  function isRecentEnough() {
    try {
      return 'showPopover' in root && CSS.supports('selector(:has(a))') && Boolean(new CompressionStream('deflate-raw'));
    } catch (_missing) { // eslint-disable-line no-unused-vars
      return false;
    }
  }

  /** @param {string} text */
  function fail(text) {
    const curtain = document.getElementById('curtain');
    if (curtain && !curtain.hidden) say(curtain, 'The page could not start', text);
  }

  if (!isRecentEnough()) {
    root.setAttribute('data-too-old', '');
    const notice = document.body.appendChild(document.createElement('div'));
    notice.id = 'too-old';
    say(notice, 'This browser is too old for Filterscope', 'It needs at least ' + oldest + '. Update this browser, or open the link in another.');
    return;
  }

  addEventListener('error', function (event) {
    if (event.error) {
      fail(event.error + '. Reload the page, or try another browser.');
    } else if (event.target instanceof HTMLScriptElement) {
      fail(location.protocol === 'file:'
        ? 'Browsers do not run it straight from the disk. Put this folder on a web host, or serve it from this computer.'
        : 'Its script did not arrive. Check the connection, and reload the page.');
    }
  }, true);
})();
