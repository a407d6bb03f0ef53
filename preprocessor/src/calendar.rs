//! Seconds since 1970 as a date and a time of day, for `__DATE__`, `__TIME__` and `__TIMESTAMP__`.

pub(crate) struct CivilTime {
    pub year: i64,
    pub month: &'static str,
    pub day: i64,
    pub weekday: &'static str,
    second_of_day: i64,
}

impl CivilTime {
    pub(crate) fn from_timestamp(timestamp: i64) -> CivilTime {
        const DAYS_IN_400_YEARS: i64 = 146_097;
        const DAYS_FROM_MARCH_OF_YEAR_0: i64 = 719_468;
        const MONTHS: [&str; 12] = ["Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec", "Jan", "Feb"];
        const WEEKDAYS: [&str; 7] = ["Thu", "Fri", "Sat", "Sun", "Mon", "Tue", "Wed"];
        let days = timestamp.div_euclid(86_400);
        // Years that start in March end with their leap day, which makes the month lengths regular.
        let era = (days + DAYS_FROM_MARCH_OF_YEAR_0).div_euclid(DAYS_IN_400_YEARS);
        let day_of_era = (days + DAYS_FROM_MARCH_OF_YEAR_0).rem_euclid(DAYS_IN_400_YEARS);
        let year_of_era = (day_of_era - day_of_era / 1460 + day_of_era / 36_524 - day_of_era / 146_096) / 365;
        let day_of_year = day_of_era - (365 * year_of_era + year_of_era / 4 - year_of_era / 100);
        let month = (5 * day_of_year + 2) / 153;
        CivilTime {
            year: era * 400 + year_of_era + i64::from(month >= 10),
            month: MONTHS[month as usize],
            day: day_of_year - (153 * month + 2) / 5 + 1,
            weekday: WEEKDAYS[days.rem_euclid(7) as usize],
            second_of_day: timestamp.rem_euclid(86_400),
        }
    }

    pub(crate) fn clock(&self) -> String {
        format!("{:02}:{:02}:{:02}", self.second_of_day / 3600, self.second_of_day / 60 % 60, self.second_of_day % 60)
    }
}
