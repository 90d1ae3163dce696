const { execFileSync } = require('node:child_process');

const FLAG = '--one';

/** The most memory that this process has held, in millions of bytes. */
const peakMegabytes = () => Math.round((process.resourceUsage().maxRSS * 1024) / 1e6);

/**
 * Runs `report`, whose `measure` starts this script again for each request, so that a peak of
 * memory is that request's alone. In such a process it runs `measureHere` instead.
 * @template Request, Figures
 * @param {(request: Request) => Promise<Figures>} measureHere
 * @param {(measure: (request: Request) => Figures) => void} report
 */
function measureInOwnProcesses(measureHere, report) {
  const [, script, flag, given] = process.argv;
  if (flag === FLAG) {
    void measureHere(JSON.parse(given)).then((figures) => console.log(JSON.stringify(figures)));
    return;
  }
  report((request) => {
    const args = [script, FLAG, JSON.stringify(request)];
    return JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }));
  });
}

module.exports = { measureInOwnProcesses, peakMegabytes };
