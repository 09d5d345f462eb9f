import { describeCases } from "./driver/suite";

describeCases("mixed", 150);
