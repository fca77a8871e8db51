import { locateHighs } from '../../highs/runtime';

locateHighs(new URL('highs/runtime', import.meta.url).href);
