import { unexpectedDialogs } from './dialogs.mjs';

// For a dialog that opens when the test has nothing more to ask of its page.
const expectNoDialog = () => expect(unexpectedDialogs.splice(0)).toEqual([]);

afterEach(expectNoDialog);
afterAll(expectNoDialog);
